//! Imports the questions that tenants are asked. The files replace them all, or nothing.

use anyhow::{Result, bail, ensure};
use repairs::{Answer, Questions};
use serde_json::Value;
use store::{Rejection, Stored};
use validation::{Fault, Typing};

use super::importer::Importer;
use super::outcome::{Effect, exported};
use super::reading::Reading;
use super::tally::Tally;

impl Importer {
    pub(crate) async fn import_questions(&self, reading: Reading, is_dry_run: bool) -> Result<()> {
        let mut rows = tokio::task::spawn_blocking(move || reading.all_rows()).await??;
        let read = |record: &Value| validation::read::<Answer>(record, Typing::Loose).value;
        let answers: Vec<_> = rows.iter().filter_map(|row| read(&row.record)).collect();
        let (held, mut questions) = (Questions::load(&self.store).await?, Questions::default());
        ensure!(!rows.is_empty(), "nothing was stored, because the files have no questions");
        questions.answers =
            answers.try_into().map_err(|rule| anyhow::anyhow!("the table {rule}"))?;
        if rows.iter().all(|row| row.faults.is_empty()) {
            match questions.check(&self.store).await {
                Err(Rejection::Invalid(faults)) => {
                    for fault in faults.iter() {
                        let ["", _, index, field] = *Vec::from_iter(fault.pointer.split('/'))
                        else {
                            bail!("{}", fault.message)
                        };
                        let rule = fault.message.split_once(' ').map_or("", |(_, rule)| rule);
                        rows[index.parse::<usize>()?]
                            .faults
                            .push(Fault::new(format!("/{field}"), rule));
                    }
                }
                outcome => outcome?,
            }
        }
        let (mut tally, before) =
            (Tally::default(), Vec::from_iter(held.answers.iter().map(exported)));
        for row in &mut rows {
            match read(&row.record).filter(|_| row.faults.is_empty()).map(exported) {
                Some(answer) => tally.store(
                    row,
                    if before.contains(&answer) { Effect::Unchanged } else { Effect::Added },
                ),
                None => tally
                    .refuse(row)
                    .iter()
                    .for_each(|fault| self.output.note(format_args!("{fault}"))),
            }
        }
        tally.print(&self.output, is_dry_run || tally.refused > 0)?;
        ensure!(
            tally.refused == 0,
            "nothing was stored, because tenants could be led nowhere: mend those rows"
        );
        if !is_dry_run {
            let replace = |held: Stored<Questions>| held.changed(|it| *it = questions.clone());
            self.store.commit(|| async { Questions::load(&self.store).await.map(replace) }).await?;
        }
        Ok(())
    }
}
