; What C++ adds to C.
(class_specifier name: (_) @declarator body: (_)) @class
(alias_declaration name: (_) @name) @alias
(namespace_definition name: (_) @name) @module
(field_declaration declarator: (_) @declarator) @method
(field_declaration_list (declaration declarator: (_) @declarator) @method)
