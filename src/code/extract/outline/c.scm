; C, and the part of C++ that it shares.
(function_definition declarator: (_) @declarator) @function
(preproc_function_def name: (_) @name) @function
(struct_specifier name: (_) @declarator body: (_)) @class
(union_specifier name: (_) @declarator body: (_)) @class
(enum_specifier name: (_) @declarator body: (_)) @enum
(type_definition type: (struct_specifier !name) declarator: (type_identifier) @name) @class
(type_definition type: (union_specifier !name) declarator: (type_identifier) @name) @class
(type_definition type: (enum_specifier !name) declarator: (type_identifier) @name) @enum
(type_definition declarator: (_) @declarator) @alias
(declaration declarator: (_) @declarator) @variable
(preproc_def name: (_) @name value: (_)) @variable

(preproc_include path: (string_literal) @import.relative)
(preproc_include path: (system_lib_string) @import)
