use super::*;

#[test]
fn script_specifiers_find_sources_and_index_files() {
    let source =
        "import './b.js'\nexport * from './c'\nimport('./d.mjs')\nrequire('..')\nimport 'node:fs'\nimport './gone'";
    check_imports(
        &[("src/a.ts", source), ("src/b.ts", ""), ("src/c/index.tsx", ""), ("src/d.mts", ""), ("index.js", "")],
        "src/b.ts src/c/index.tsx src/d.mts index.js <node:fs> ./gone!",
    );
}

#[test]
fn tsconfig_paths_are_followed_through_extends_and_comments() {
    let base = r#"{ /* shared */ "compilerOptions": { "baseUrl": "..", "paths": { "@/*": ["src/*",], }, // "*/
        } }"#;
    check_imports(
        &[
            ("src/a.ts", "import '@/b'\nimport 'src/b'\nimport '@/gone'\nimport 'b'"),
            ("src/b.ts", ""),
            ("tsconfig.json", r#"{ "extends": "./config/tsconfig.base" }"#),
            ("config/tsconfig.base.json", base),
        ],
        "src/b.ts src/b.ts @/gone! <b>",
    );
}

#[test]
fn a_workspace_package_leads_to_its_source() {
    let package = r#"{ "name": "@shop/ui", "exports": { ".": { "import": "./dist/main.js" }, "./*": "./src/*.ts" } }"#;
    check_imports(
        &[
            ("app/a.ts", "import '@shop/ui'\nimport '@shop/ui/b'"),
            ("ui/package.json", package),
            ("ui/src/main.ts", ""),
            ("ui/src/b.ts", ""),
        ],
        "ui/src/main.ts ui/src/b.ts",
    );
}

#[test]
fn python_imports_are_relative_absolute_or_a_library() {
    let source =
        "from . import b\nfrom .. import name\nimport pkg.sub.b\nimport json\nfrom .gone import x\nimport pkg.gone";
    check_imports(
        &[
            ("src/pkg/sub/a.py", source),
            ("src/pkg/__init__.py", ""),
            ("src/pkg/sub/__init__.py", ""),
            ("src/pkg/sub/b.py", ""),
            ("src/pkg/sub/json.py", ""),
        ],
        "src/pkg/sub/b.py src/pkg/__init__.py src/pkg/sub/b.py <json> .gone! pkg.gone!",
    );
}

#[test]
fn rust_uses_lead_to_the_module_that_they_name() {
    check_imports(
        &[
            ("app/src/a.rs", "mod inner;\nuse crate::b::{One, two};\nuse core_lib::Thing;\nuse std::fmt;\nmod gone;"),
            ("app/src/main.rs", "mod a; mod b;"),
            ("app/src/a/inner.rs", ""),
            ("app/src/b/mod.rs", "pub struct One; pub fn two() {}"),
            ("core/Cargo.toml", "[package]\nname = \"core-lib\""),
            ("core/src/lib.rs", ""),
        ],
        "app/src/a/inner.rs app/src/b/mod.rs core/src/lib.rs <std> gone!",
    );
}

#[test]
fn a_package_of_several_files_is_a_module() {
    let (one, two) = (("p/One.java", "package p; class One {}"), ("p/Two.kt", "package p\nclass Two"));
    check_imports(
        &[("A.java", "import p.Two;\nimport p.*;\nimport java.util.List;"), one, two],
        "p/Two.kt p <java.util.List>",
    );
    check_imports(&[("A.kt", "import p.One as First\nimport p.*\n"), one, two], "p/One.java p");
    check_imports(&[("A.scala", "import p.{One, Two => Second}\nimport p._\n"), one, two], "p/One.java p/Two.kt p");
}

#[test]
fn the_other_languages_find_their_files() {
    let c = "#include \"b.h\"\n#include <lib/c.h>\n#include <stdio.h>\n#include \"gone.h\"\n";
    check_imports(
        &[("src/a.c", c), ("src/b.h", ""), ("include/lib/c.h", "")],
        "src/b.h include/lib/c.h <stdio.h> gone.h!",
    );
    check_imports(
        &[("A.cs", "using Shop.Data;\nusing System;"), ("B.cs", "namespace Shop.Data; class B {}")],
        "B.cs <System>",
    );
    check_imports(
        &[("bin/a.rb", "require 'shop'\nrequire_relative 'b'\nrequire 'json'"), ("lib/shop.rb", ""), ("bin/b.rb", "")],
        "lib/shop.rb bin/b.rb <json>",
    );
    let php = "<?php\nuse Shop\\{B};\nrequire __DIR__ . '/c.php';";
    check_imports(&[("a.php", php), ("B.php", "<?php namespace Shop; class B {}"), ("c.php", "")], "B.php c.php");
    check_imports(
        &[("Sources/App/a.swift", "import Core\nimport Foundation\n"), ("Sources/Core/b.swift", "")],
        "Sources/Core/b.swift <Foundation>",
    );
}
