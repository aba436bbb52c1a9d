//! Import and export, through the command.

mod centres;
mod export;
mod formats;
mod forms;
mod headers;
mod landlords;
mod places;
mod registries;
mod repairs;
mod requests;
mod uploads;
mod values;

use serde_json::Value;

use crate::command::Folder;

const AT: &str = "2026-03-04T09:00:00Z";

impl Folder {
    pub(crate) fn exported(&self, what: &str) -> Vec<Value> {
        self.run(&format!("export {what}"))
            .unwrap()
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }

    /// Imports a file, which must succeed. Returns what was said on standard error.
    fn import(&self, kind_and_flags: &str, content: impl ToString) -> String {
        self.write("file", content);
        self.notes(&format!("import {kind_and_flags} file"))
    }

    /// The same for an import that must fail.
    fn refusal(&self, kind_and_flags: &str, content: impl ToString) -> String {
        self.write("file", content);
        self.run(&format!("import {kind_and_flags} file")).unwrap_err()
    }

    /// Fails unless the stored records have these values, beside any others.
    #[track_caller]
    fn expect(&self, kind: &str, wanted: Value) {
        let records = self.exported(kind);
        assert_eq!(records.len(), wanted.as_array().unwrap().len(), "{records:?}");
        for (record, wanted) in records.iter().zip(wanted.as_array().unwrap()) {
            for (field, value) in wanted.as_object().unwrap() {
                assert_eq!(&record[field], value, "{field} of {record}");
            }
        }
    }

    /// What the command says on standard error when it succeeds.
    fn notes(&self, line: &str) -> String {
        let output = self.command(line).output().unwrap();
        let notes = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{notes}");
        notes
    }
}
