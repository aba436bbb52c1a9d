//! Where an import says what it does.

use std::fmt::Display;
use std::io::Write;
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::Result;

#[derive(Clone, Default)]
pub(crate) enum Output {
    /// Results go to standard output, and notes to standard error.
    #[default]
    Terminal,
    /// Both are kept, because a function's own output is its log, which must hold no rows.
    Kept(Arc<Mutex<Lines>>),
}

#[derive(Default)]
pub(crate) struct Lines {
    pub(crate) results: Vec<String>,
    pub(crate) notes: Vec<String>,
}

impl Output {
    pub(crate) fn note(&self, line: impl Display) {
        match self {
            Self::Terminal => eprintln!("{line}"),
            Self::Kept(lines) => {
                lines.lock().unwrap_or_else(PoisonError::into_inner).notes.push(line.to_string())
            }
        }
    }

    /// A closed pipe is no fault.
    pub(crate) fn result(&self, line: impl Display) -> Result<()> {
        match self {
            Self::Terminal => match writeln!(std::io::stdout(), "{line}") {
                Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
                    return Err(error.into());
                }
                _ => {}
            },
            Self::Kept(lines) => {
                lines.lock().unwrap_or_else(PoisonError::into_inner).results.push(line.to_string())
            }
        }
        Ok(())
    }
}
