//! The shape of the workspace, as `docs/architecture.md` shows it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(root().join(path)).unwrap()
}

fn entries(folder: impl AsRef<Path>) -> impl Iterator<Item = PathBuf> {
    std::fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path())
}

/// The text of every file under a folder.
fn sources(folder: &Path) -> String {
    entries(folder).map(|path| if path.is_dir() { sources(&path) } else { read(path) }).collect()
}

fn name(path: &Path) -> String {
    path.file_stem().unwrap().to_str().unwrap().to_owned()
}

/// The word that a text starts with.
fn word(text: &str) -> &str {
    text.split(|c: char| !c.is_alphanumeric() && !"_-".contains(c)).next().unwrap()
}

/// The folder of each library and function, and those of them that it depends on.
fn crates() -> BTreeMap<String, (PathBuf, BTreeSet<String>)> {
    let folders: Vec<_> = entries("shared").chain(entries("functions")).collect();
    let needs = |folder: &Path| {
        let manifest = read(folder.join("Cargo.toml"));
        folders
            .iter()
            .map(|other| name(other))
            .filter(|other| manifest.lines().any(|line| word(line) == other))
            .collect()
    };
    folders.iter().map(|folder| (name(folder), (folder.clone(), needs(folder)))).collect()
}

#[test]
fn a_crate_depends_only_on_lower_layers() {
    let mut layers = BTreeMap::new();
    for row in read("docs/architecture.md").lines() {
        let cells: Vec<_> = row.split('|').map(str::trim).collect();
        if let Some(layer) = cells.get(1).and_then(|cell| cell.parse::<u8>().ok()) {
            layers.extend(
                cells[2].split('`').skip(1).step_by(2).map(|name| (name.to_owned(), layer)),
            );
        }
    }
    layers.remove("cli");
    let crates = crates();
    assert_eq!(Vec::from_iter(layers.keys()), Vec::from_iter(crates.keys()));
    for (name, (_, needs)) in &crates {
        needs
            .iter()
            .for_each(|need| assert!(layers[need] < layers[name], "{name} depends on {need}"));
    }
}

#[test]
fn no_service_knows_another_or_http() {
    let (crates, services) = (crates(), ["locate", "issues", "repairs", "registry"]);
    for (name, (_, needs)) in
        crates.iter().filter(|(name, _)| !["imports", "jobs", "sweeper"].contains(&name.as_str()))
    {
        assert!(services.iter().filter(|service| needs.contains(**service)).count() <= 1, "{name}");
        assert!(!services.contains(&name.as_str()) || !needs.contains("web"), "{name}");
    }
}

#[test]
fn a_function_uses_another_only_to_mount_its_routes() {
    let crates = crates();
    let is_function = |name: &&String| crates[*name].0.starts_with(root().join("functions"));
    let mut mounts = Vec::new();
    for name in crates.keys().filter(is_function) {
        let (folder, needs) = &crates[name];
        for need in needs.iter().filter(is_function) {
            mounts.push(format!("{name} {need}"));
            for rest in
                sources(&folder.join("src")).split(&format!("{}::", need.replace('-', "_"))).skip(1)
            {
                let item =
                    word(rest.trim_start_matches("original::").trim_start_matches("revised::"));
                assert!(
                    ["routes", "router", "serve"].contains(&item),
                    "{name} uses {item} of {need}"
                );
            }
        }
    }
    assert_eq!(
        mounts,
        [
            "issue-api issue-create",
            "locate-api batch-response",
            "locate-api single-response",
            "registry-api offender-search",
            "repair-api repair-create"
        ]
    );
}

#[test]
fn no_unit_test_is_in_a_target_that_runs_none() {
    for (name, (folder, _)) in crates() {
        let manifest = read(folder.join("Cargo.toml"));
        assert!(
            !manifest.split("[[bin]]").next().unwrap().lines().any(|line| line == "test = false"),
            "{name}"
        );
        let main = folder.join("src/main.rs");
        assert!(!main.exists() || !read(main).contains("test]"), "{name}");
    }
}

#[test]
fn the_modules_of_import_form_no_circle() {
    let texts: BTreeMap<_, _> =
        entries("shared/imports/src").map(|path| (name(&path), read(path))).collect();
    let uses = |text: &str, module: &str| {
        let code: String = text
            .split_inclusive('\n')
            .filter(|line| !line.trim_start().starts_with("//"))
            .collect();
        let mut paths = code.split("super::").skip(1);
        paths.any(|rest| match rest.strip_prefix('{') {
            Some(list) => {
                list.split('}').next().unwrap().split(',').any(|item| word(item.trim()) == module)
            }
            None => word(rest) == module,
        })
    };
    // A module is taken away once it uses none that is left, so those of a circle stay.
    let mut left: BTreeSet<_> = texts.keys().collect();
    while let Some(leaf) =
        left.iter().copied().find(|module| !left.iter().any(|other| uses(&texts[*module], other)))
    {
        left.remove(leaf);
    }
    assert_eq!(left, BTreeSet::new());
    assert!(
        texts
            .values()
            .all(|text| !text.contains("crate::export") && !text.contains("crate::commands"))
    );
}

#[test]
fn each_message_that_the_code_names_exists_and_each_is_named() {
    const FAMILIES: [&str; 12] = [
        "consent-",
        "notice-",
        "tenant-",
        "ticket-",
        "dig-",
        "form-",
        "map-",
        "obstacle-",
        "open311-",
        "page-",
        "remedy-",
        "report-",
    ];
    let is_id =
        |text: &&str| word(text) == *text && FAMILIES.iter().any(|family| text.starts_with(family));
    let english = read("shared/messages/languages/en.ftl");
    let folders = crates()
        .into_values()
        .flat_map(|(folder, _)| ["src", "templates"].map(|part| folder.join(part)));
    let code: String =
        folders.filter(|folder| folder.exists()).map(|folder| sources(&folder)).collect();
    assert_eq!(
        BTreeSet::from_iter(code.split('"').filter(is_id)),
        BTreeSet::from_iter(english.lines().map(word).filter(is_id))
    );
}
