//! The served specification, the committed one and the settings' documentation agree.

use serde_json::Value;

use crate::harness::{Service, command};

const COMMITTED: &str = include_str!("../../openapi/docscope.json");

#[test]
fn the_served_specification_is_the_committed_one() {
    let served = Service::start(&[]).get("/openapi.json").text();
    assert!(served == COMMITTED, "run: cargo run -- openapi > openapi/docscope.json");
}

/// The places of all properties and parameters that have no description.
fn undescribed(value: &Value, place: &str, found: &mut Vec<String>) {
    let is_described = |schema: &Value| {
        let options = schema["oneOf"].as_array().into_iter().flatten();
        options.chain([schema]).any(|schema| schema["description"].as_str().is_some_and(|text| !text.is_empty()))
    };
    let properties = value["properties"].as_object().into_iter().flatten().map(|(name, schema)| (name.clone(), schema));
    let parameters = value["parameters"]
        .as_array()
        .into_iter()
        .flatten()
        .map(|parameter| (parameter["name"].to_string(), parameter));
    found.extend(
        properties
            .chain(parameters)
            .filter(|(_, schema)| !is_described(schema))
            .map(|(name, _)| format!("{place}/{name}")),
    );
    match value {
        Value::Array(items) => items.iter().for_each(|item| undescribed(item, place, found)),
        Value::Object(entries) => {
            for (key, inner) in entries.iter().filter(|(key, _)| *key != "example") {
                // An object of properties is no schema itself, even where one of them is called `properties`.
                let schemas =
                    if key == "properties" { inner.as_object().unwrap().values().collect() } else { vec![inner] };
                schemas.into_iter().for_each(|schema| undescribed(schema, &format!("{place}/{key}"), found));
            }
        }
        _ => {}
    }
}

#[test]
fn every_option_and_field_has_a_description() {
    let mut found = Vec::new();
    undescribed(&serde_json::from_str(COMMITTED).unwrap(), "", &mut found);
    assert_eq!(found, [""; 0]);
}

#[test]
fn every_reference_has_its_target() {
    let specification: Value = serde_json::from_str(COMMITTED).unwrap();
    for rest in COMMITTED.split("\"$ref\": \"#").skip(1) {
        let target = rest.split('"').next().unwrap();
        assert!(specification.pointer(target).is_some(), "{target}");
    }
}

#[test]
fn every_flag_has_a_variable_and_a_row_in_the_manual() {
    let help = String::from_utf8(command().arg("--help").output().unwrap().stdout).unwrap();
    let manual = include_str!("../../docs/configuration.md");
    let flags: Vec<_> = help.lines().filter_map(|line| line.strip_prefix("      --")?.split(' ').next()).collect();
    assert!(flags.len() > 20, "{help}");
    for flag in flags {
        assert!(help.contains(&format!("DOCSCOPE_{}", flag.to_uppercase().replace('-', "_"))), "{flag}");
        assert!(manual.contains(&format!("| `--{flag}")), "{flag}");
    }
}
