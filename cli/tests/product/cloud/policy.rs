//! What the template lets each function do, and what IAM would ask for each call.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use serde_json::Value;

use super::Call;

/// An action on `civicline-locate`, `civicline-locate/index/list1`, `Photos` or the like.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Grant {
    pub(crate) action: String,
    pub(crate) resource: String,
}

impl Grant {
    pub(super) fn allows(&self, need: &Self) -> bool {
        let is_covered = |stem| need.resource.starts_with(stem);
        self.action == need.action
            && (self.resource == need.resource
                || self.resource.strip_suffix('*').is_some_and(is_covered))
    }
}

/// The template as JSON, with every service switched on and other tags left out.
pub(crate) fn template() -> &'static Value {
    fn plain(yaml: serde_norway::Value) -> Value {
        use serde_norway::Value::{Mapping, Sequence, Tagged};
        match yaml {
            Tagged(choice) if choice.tag == "If" => plain(choice.value[1].clone()),
            Tagged(other) => plain(other.value),
            Sequence(items) => items.into_iter().map(plain).collect(),
            Mapping(fields) => fields
                .into_iter()
                .map(|(name, value)| (name.as_str().unwrap().to_owned(), plain(value)))
                .collect(),
            scalar => serde_json::to_value(scalar).unwrap(),
        }
    }
    static TEMPLATE: LazyLock<Value> = LazyLock::new(|| {
        plain(serde_norway::from_str(include_str!("../../../../template.yaml")).unwrap())
    });
    &TEMPLATE
}

/// By the name of the function's binary.
pub(crate) fn grants() -> &'static BTreeMap<String, BTreeSet<Grant>> {
    static GRANTS: LazyLock<BTreeMap<String, BTreeSet<Grant>>> = LazyLock::new(|| {
        let all = &template()["Resources"];
        let functions = all.as_object().unwrap().values().filter_map(|function| {
            let policies = each(&function["Properties"]["Policies"]).iter();
            let documents = policies.map(|policy| {
                policy.as_str().map_or(policy, |name| &all[name]["Properties"]["PolicyDocument"])
            });
            let grants =
                documents.flat_map(|document| each(&document["Statement"])).flat_map(granted);
            Some((
                function["Metadata"]["BuildProperties"]["Binary"].as_str()?.to_owned(),
                grants.collect(),
            ))
        });
        functions.collect()
    });
    &GRANTS
}

fn each(one_or_many: &Value) -> &[Value] {
    one_or_many.as_array().map_or(std::slice::from_ref(one_or_many), Vec::as_slice)
}

fn granted(statement: &Value) -> Vec<Grant> {
    assert_eq!(statement["Effect"], "Allow");
    let name = |arn: &Value| {
        let arn = arn.as_str().unwrap().replace(['$', '{', '}'], "").replace(".Arn", "");
        arn.split_once("Table").map_or(arn.clone(), |(table, rest)| {
            format!("civicline-{}{rest}", table.to_lowercase())
        })
    };
    let resources = statement.get("Resource").unwrap_or(&statement["NotResource"]);
    let pairs = each(&statement["Action"])
        .iter()
        .flat_map(|action| each(resources).iter().map(move |arn| (action, arn)));
    pairs
        .map(|(action, arn)| Grant {
            action: action.as_str().unwrap().to_owned(),
            resource: name(arn),
        })
        .collect()
}

/// A transaction has no action of its own: IAM asks for that of each part.
pub(super) fn needs(Call { operation, request, .. }: &Call) -> Vec<Grant> {
    let need = |action: &str, resource: &str| Grant {
        action: format!("dynamodb:{action}"),
        resource: resource.to_owned(),
    };
    if let Some(tables) = request["RequestItems"].as_object() {
        return tables.keys().map(|table| need(operation, table)).collect();
    }
    if let Some(parts) = request["TransactItems"].as_array() {
        let parts = parts.iter().flat_map(|part| part.as_object().unwrap());
        return parts
            .map(|(kind, part)| need(&format!("{kind}Item"), part["TableName"].as_str().unwrap()))
            .collect();
    }
    let index =
        request["IndexName"].as_str().map(|index| format!("/index/{index}")).unwrap_or_default();
    vec![need(operation, &format!("{}{index}", request["TableName"].as_str().unwrap()))]
}
