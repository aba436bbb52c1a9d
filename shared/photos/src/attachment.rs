//! Files that are not public: a photo or PDF that comes with an 811 response, and a tenant's photo.

use crate::{Album, Error, Photo};

/// It must fit in a Lambda reply as base64.
const MAX_PDF_BYTES: usize = 4 << 20;

#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Attachment {
    /// A hash of the content, after [`Self::PREFIX`].
    pub name: String,
    bytes: Vec<u8>,
}

impl Attachment {
    /// The 811 functions may reach only files whose names begin with this.
    pub const PREFIX: &str = "locate.";

    /// `None` unless it is a PDF or a usable picture, whatever its sender calls it. A picture is
    /// cleaned, and a PDF is kept as it is.
    pub fn read(upload: &[u8]) -> Option<Self> {
        let (name, bytes) = match upload.starts_with(b"%PDF-") && upload.len() <= MAX_PDF_BYTES {
            true => (format!("{}.pdf", store::digest(&[upload], 22)), upload.to_vec()),
            false => Photo::clean(upload).map(|photo| (photo.name, photo.jpeg)).ok()?,
        };
        Some(Self { name: format!("{}{name}", Self::PREFIX), bytes })
    }
}

impl Album {
    /// Stores a photo under its name with `prefix` in front, and returns the whole name.
    pub async fn put_under(&self, prefix: &str, photo: &Photo) -> Result<String, Error> {
        let name = format!("{prefix}{}", photo.name);
        self.write(&name, &photo.jpeg).await.map(|()| name)
    }

    pub async fn copy(&self, from: &str, to: &str) -> Result<(), Error> {
        self.write(to, &self.get(from).await?).await
    }

    pub async fn attach(&self, attachment: &Attachment) -> Result<(), Error> {
        self.write(&attachment.name, &attachment.bytes).await
    }
}
