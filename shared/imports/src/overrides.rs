//! The flags with which the operator maps fields. They take priority over automatic matching.

use anyhow::{Result, anyhow, ensure};
use clap::Args;
use validation::fold;

use super::fields::Field;
use super::kind::Kind;

#[derive(Clone, Default, Args)]
pub(crate) struct Overrides {
    /// The header of a field's column. Repeated for one field, it joins the columns with ", "
    #[arg(long = "column", value_name = "FIELD=HEADER", value_parser = |text: &str| pair(text, '=', "FIELD=HEADER"))]
    columns: Vec<(String, String)>,
    /// Read one value of a field as another, such as status:0=open (repeatable)
    #[arg(long = "map", value_name = "FIELD:FROM=TO", value_parser = translation)]
    maps: Vec<(String, (String, String))>,
    /// Give a field this value in every row (repeatable)
    #[arg(long = "set", value_name = "FIELD=VALUE", value_parser = |text: &str| pair(text, '=', "FIELD=VALUE"))]
    sets: Vec<(String, String)>,
    /// Do not read this field from the files (repeatable)
    #[arg(long = "ignore", value_name = "FIELD")]
    ignored: Vec<String>,
}

fn pair(text: &str, between: char, form: &str) -> Result<(String, String)> {
    let (name, rest) = text.split_once(between).ok_or_else(|| anyhow!("write it as {form}"))?;
    Ok((name.trim().to_owned(), rest.to_owned()))
}

fn translation(text: &str) -> Result<(String, (String, String))> {
    let (field, rest) = pair(text, ':', "FIELD:FROM=TO")?;
    Ok((field, pair(&rest, '=', "FIELD:FROM=TO")?))
}

/// Returns the values of the flags that name `field`.
fn for_field<'a, T>(
    flags: &'a [(String, T)],
    field: &Field,
) -> impl DoubleEndedIterator<Item = &'a T> {
    flags.iter().filter(|(name, _)| fold(name) == fold(field.name)).map(|(_, said)| said)
}

impl Overrides {
    pub(super) fn check(&self, kind: Kind) -> Result<()> {
        let named = self.columns.iter().map(|(name, _)| ("column", name));
        let named = named.chain(self.maps.iter().map(|(name, _)| ("map", name)));
        let named = named.chain(self.sets.iter().map(|(name, _)| ("set", name)));
        for (flag, name) in named.chain(self.ignored.iter().map(|name| ("ignore", name))) {
            let known = kind.columns();
            ensure!(
                known.iter().any(|field| fold(field) == fold(name)),
                "--{flag} {name}: the fields are {}",
                known.join(", ")
            );
        }
        for field in kind.fields() {
            let sources = [
                self.headers(field).next().is_some(),
                self.value(field).is_some(),
                self.ignores(field),
            ];
            ensure!(
                sources.iter().filter(|is_given| **is_given).count() < 2,
                "{} can have only one of --column, --set and --ignore",
                field.name
            );
        }
        Ok(())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.columns.is_empty()
            && self.maps.is_empty()
            && self.sets.is_empty()
            && self.ignored.is_empty()
    }

    pub(super) fn headers(&self, field: &Field) -> impl Iterator<Item = &String> {
        for_field(&self.columns, field)
    }

    /// Whether `--column` gives this header to any field.
    pub(super) fn claims(&self, header: &str) -> bool {
        self.columns.iter().any(|(_, claimed)| fold(claimed) == fold(header))
    }

    pub(super) fn value(&self, field: &Field) -> Option<&String> {
        for_field(&self.sets, field).next_back()
    }

    pub(super) fn ignores(&self, field: &Field) -> bool {
        self.ignored.iter().any(|name| fold(name) == fold(field.name))
    }

    /// Returns what `--map` turns a value into. The match ignores case.
    pub(super) fn translation(&self, field: &Field, text: &str) -> Option<&str> {
        let is_same = |from: &str| from.to_lowercase() == text.trim().to_lowercase();
        for_field(&self.maps, field).rfind(|(from, _)| is_same(from)).map(|(_, to)| &**to)
    }
}
