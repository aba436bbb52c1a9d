//! Bundles the console's modules into one script. Fetching them separately would need dozens of
//! concurrent Lambda invocations, which is more than a new AWS account allows.
//!
//! Each module becomes a function that returns its exports, so the build needs no bundler. This
//! supports only the two forms that the modules use: `import { a } from "./b.js";` on one line, and
//! `export` before a constant, function or class.

use std::sync::LazyLock;

use crate::assets::source;

pub(crate) struct Script {
    /// The name contains a hash of the text, so a browser may cache the file for ever.
    pub(crate) name: String,
    pub(crate) text: String,
}

pub(crate) static SCRIPT: LazyLock<Script> = LazyLock::new(|| {
    let mut text = "const modules = {};\n".to_owned();
    append("main.js", &mut Vec::new(), &mut text);
    Script { name: format!("console-{}.js", store::digest(&[&text], 12)), text }
});

/// Appends a module after those that it imports.
fn append(name: &'static str, done: &mut Vec<&'static str>, script: &mut String) {
    if done.contains(&name) {
        return;
    }
    done.push(name);
    let (mut body, mut exports) = (String::new(), Vec::new());
    for line in source(&format!("console/{name}")).unwrap_or_default().lines() {
        let import = line
            .strip_prefix("import ")
            .and_then(|rest| rest.strip_suffix("\";")?.split_once(" from \"./"));
        if let Some((names, from)) = import {
            append(from, done, script);
            body += &format!("const {names} = modules[\"{from}\"];\n");
            continue;
        }
        let declaration = line.strip_prefix("export ");
        let words = declaration
            .into_iter()
            .flat_map(|it| it.split(|c: char| !c.is_alphanumeric() && c != '_'));
        exports.extend(
            words.filter(|word| !["async", "const", "function", "class"].contains(word)).take(1),
        );
        body.extend([declaration.unwrap_or(line), "\n"]);
    }
    *script += &format!(
        "modules[\"{name}\"] = (() => {{\n{body}return {{ {} }};\n}})();\n",
        exports.join(", ")
    );
}
