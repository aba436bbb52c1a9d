//! Keeps the photos and PDFs that come inside a response.

use base64::prelude::{BASE64_STANDARD, Engine};
use locate::{Attached, ForWork, Settings};
use photos::Attachment;
use positive_response::revised::INLINE_DISCARDED;
use web::{Call, Problem};

/// Moves the response's usable files into its extras, if the centre takes files, and returns them for
/// the album. One that is not usable is only noted, since refusing the response could lose an objection.
pub(crate) async fn take(call: &Call, work: &mut ForWork) -> Result<Vec<Attachment>, Problem> {
    let mut kept = Vec::new();
    if work.inline_files.is_empty()
        || !call.store().settings::<Settings>().await?.accept_attachments
    {
        return Ok(kept);
    }
    work.submission.notes.retain(|note| note != INLINE_DISCARDED);
    let count = work.inline_files.len();
    for file in std::mem::take(&mut work.inline_files).into_iter().take(Attached::MAX) {
        let encoded: String = file.base64.split_whitespace().collect();
        let read = move || Attachment::read(&BASE64_STANDARD.decode(encoded).ok()?);
        if let Some(attachment) =
            tokio::task::spawn_blocking(read).await.map_err(Problem::failed)?
        {
            work.extras.files.push(Attached::new(file.name.as_deref(), &attachment.name));
            kept.push(attachment);
        }
    }
    if kept.len() < count {
        let (lost, most) = (count - kept.len(), Attached::MAX);
        let rule = format!("only {most} photos or PDFs in base64 are kept");
        work.submission.notes.push(format!(
            "Response accepted, but {lost} of its attachments have been discarded: {rule}"
        ));
    }
    Ok(kept)
}
