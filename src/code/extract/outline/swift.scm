(class_declaration declaration_kind: "enum" name: (type_identifier) @name) @enum
(class_declaration declaration_kind: ["class" "struct" "actor"] name: (type_identifier) @name) @class
(class_declaration declaration_kind: "extension" name: (_) @name) @module
(protocol_declaration name: (_) @name) @interface
(typealias_declaration "typealias" . name: (_) @name) @alias
(function_declaration "func" . name: _ @name) @function
(protocol_function_declaration "func" . name: _ @name) @function
(init_declaration name: "init" @name) @function
(deinit_declaration "deinit" @name) @function
(source_file (property_declaration name: (pattern (simple_identifier) @name)) @variable)

(import_declaration (identifier) @import)
