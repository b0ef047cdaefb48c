(class_declaration "interface" name: (_) @name) @interface
(class_declaration (modifiers (class_modifier "enum")) name: (_) @name) @enum
(class_declaration name: (_) @name) @class
(object_declaration name: (_) @name) @class
(function_declaration name: (_) @name) @function
(type_alias type: (identifier) @name) @alias
(source_file (property_declaration (variable_declaration (identifier) @name)) @variable)

(package_header (qualified_identifier) @package)
(import . (_) @import)
