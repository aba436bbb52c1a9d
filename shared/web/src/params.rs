//! Parameters from the query and from form bodies.

use std::collections::HashSet;
use std::convert::Infallible;

use axum::body::Bytes;
use axum::http::header;
use percent_encoding::percent_decode;
use serde::de::DeserializeOwned;
use serde_json::Value;
use validation::{Fault, Typing};

use crate::{Call, Problem, escape};

/// A long form with every box of a long list ticked has a few hundred.
const MAX_PARAMS: usize = 1000;

/// Names and trimmed values, in the order sent.
#[derive(Debug, Clone, Default)]
pub struct Params {
    pub pairs: Vec<(String, String)>,
    /// The files of a multipart body, by field name.
    pub files: Vec<(String, Bytes)>,
}

impl Params {
    /// The first value of `name` that is not blank.
    pub fn get(&self, name: &str) -> Option<&str> {
        let given = self.pairs.iter().find(|(other, value)| other == name && !value.is_empty());
        given.map(|(_, value)| value.as_str())
    }

    /// A name that occurs twice.
    pub fn repeated(&self) -> Option<&str> {
        let mut seen = HashSet::new();
        self.pairs.iter().map(|(name, _)| name.as_str()).find(|name| !seen.insert(*name))
    }

    /// Reads the parameters as the fields of a struct.
    pub fn read<T: DeserializeOwned>(&self) -> validation::Reading<T> {
        let given = self.pairs.iter().filter_map(|(name, _)| Some((name, self.get(name)?)));
        validation::read(&given.collect::<Value>(), Typing::Loose)
    }

    /// These parameters, less any called `name`.
    pub fn without(&self, name: &str) -> Self {
        let pairs = self.pairs.iter().filter(|(other, _)| other != name).cloned().collect();
        Self { pairs, files: Vec::new() }
    }

    /// These parameters, with `name` set to `value`.
    pub fn with(&self, name: &str, value: &str) -> Self {
        let mut params = self.without(name);
        params.pairs.push((name.to_owned(), value.to_owned()));
        params
    }

    /// A path or URL with these parameters as its query.
    pub fn on(&self, target: &str) -> String {
        let pairs =
            self.pairs.iter().map(|(name, value)| format!("{}={}", escape(name), escape(value)));
        let separator = if self.pairs.is_empty() { "" } else { "?" };
        format!("{target}{separator}{}", pairs.collect::<Vec<_>>().join("&"))
    }

    fn push(&mut self, name: &[u8], value: &[u8]) -> Result<(), Problem> {
        if self.pairs.len() >= MAX_PARAMS {
            return Err(Problem::TooLarge(format!("send at most {MAX_PARAMS} parameters")));
        }
        let text = |bytes| match std::str::from_utf8(bytes) {
            Ok(text) => Ok(text.trim_start_matches('\u{feff}').trim().to_owned()),
            Err(_) => Err(Fault::worded("", "parameters must be encoded as UTF-8")),
        };
        self.pairs.push((text(name)?, text(value)?));
        Ok(())
    }

    fn push_encoded(&mut self, encoded: &[u8]) -> Result<(), Problem> {
        let decode = |part: &[u8]| -> Vec<u8> {
            let spaced: Vec<u8> = part.iter().map(|b| if *b == b'+' { b' ' } else { *b }).collect();
            percent_decode(&spaced).collect()
        };
        for pair in encoded.split(|byte| *byte == b'&').filter(|pair| !pair.is_empty()) {
            let mut parts = pair.splitn(2, |byte| *byte == b'=').map(decode);
            self.push(&parts.next().unwrap_or_default(), &parts.next().unwrap_or_default())?;
        }
        Ok(())
    }

    async fn push_multipart(&mut self, body: Bytes, boundary: String) -> Result<(), Problem> {
        let malformed = |_| Fault::worded("", "the multipart body is malformed");
        let body = futures_util::stream::iter([Ok::<_, Infallible>(body)]);
        let mut parts = multer::Multipart::new(body, boundary);
        while let Some(part) = parts.next_field().await.map_err(malformed)? {
            let (name, is_file) =
                (part.name().unwrap_or_default().to_owned(), part.file_name().is_some());
            match part.bytes().await.map_err(malformed)? {
                // A browser sends an empty file for an input in which none was chosen.
                bytes if is_file && bytes.is_empty() => {}
                bytes if is_file => self.files.push((name, bytes)),
                bytes => self.push(name.as_bytes(), &bytes)?,
            }
        }
        Ok(())
    }
}

impl Call {
    pub fn query_params(&self) -> Result<Params, Problem> {
        let mut params = Params::default();
        params.push_encoded(self.query.as_bytes())?;
        Ok(params)
    }

    /// The query's parameters, then those of a URL-encoded or multipart body.
    pub async fn form_params(&self, limit: usize) -> Result<Params, Problem> {
        let (mut params, body) = (self.query_params()?, self.body(limit)?);
        match self.boundary() {
            Some(boundary) => params.push_multipart(body.clone(), boundary).await?,
            None => params.push_encoded(body)?,
        }
        Ok(params)
    }

    pub fn is_multipart(&self) -> bool {
        self.boundary().is_some()
    }

    pub(crate) fn boundary(&self) -> Option<String> {
        multer::parse_boundary(self.header(header::CONTENT_TYPE)?).ok()
    }
}
