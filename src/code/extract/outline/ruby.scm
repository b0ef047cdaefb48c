(class name: [(constant) @name (scope_resolution name: (_) @name)]) @class
(module name: [(constant) @name (scope_resolution name: (_) @name)]) @module
(method name: (_) @name) @function
(singleton_method name: (_) @name) @function
(assignment left: [(constant) (global_variable)] @name) @variable

((call !receiver method: (identifier) @_method arguments: (argument_list (string . (string_content) @import .)))
  (#any-of? @_method "require" "load" "autoload"))
((call !receiver method: (identifier) @_method arguments: (argument_list (string . (string_content) @import.relative .)))
  (#eq? @_method "require_relative"))
