(class_declaration name: (_) @name) @class
(interface_declaration name: (_) @name) @interface
(trait_declaration name: (_) @name) @interface
(enum_declaration name: (_) @name) @enum
(function_definition name: (_) @name) @function
(method_declaration name: (_) @name) @function
(const_element . (name) @name) @variable

(namespace_definition name: (_) @package)
(namespace_use_declaration (namespace_use_clause . (_) @import))
(namespace_use_declaration (namespace_name) @prefix (namespace_use_group (namespace_use_clause . (_) @import)))
(require_expression (_) @import.php)
(require_once_expression (_) @import.php)
(include_expression (_) @import.php)
(include_once_expression (_) @import.php)
