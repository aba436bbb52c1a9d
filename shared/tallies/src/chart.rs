//! A table of figures, with hints on how to draw it.

use schemars::JsonSchema;
use serde::Serialize;

#[derive(Debug, Clone, Serialize, JsonSchema)]
pub struct Chart {
    pub id: &'static str,
    pub title: String,
    pub shape: Shape,
    /// The heading of the rows' names.
    pub by: String,
    pub figures: Vec<Figure>,
    pub rows: Vec<Row>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[schemars(inline)]
pub enum Shape {
    // Its rows are weeks.
    Columns,
    Bars,
}

/// One column of a chart's table.
#[derive(Debug, Clone, Serialize, JsonSchema)]
pub struct Figure {
    pub title: String,
    /// The value of a full bar. One that is not drawn has none.
    pub scale: Option<f64>,
}

#[derive(Debug, Clone, Serialize, JsonSchema)]
pub struct Row {
    pub name: String,
    /// One for each figure. It is null where there is nothing to measure.
    pub values: Vec<Option<f64>>,
}

impl Chart {
    pub fn new(
        id: &'static str,
        title: impl Into<String>,
        shape: Shape,
        by: impl Into<String>,
    ) -> Self {
        Self {
            id,
            title: title.into(),
            shape,
            by: by.into(),
            figures: Vec::new(),
            rows: Vec::new(),
        }
    }

    /// Adds a column that is not drawn. Every column must be made of the same `rows`.
    pub fn listing<T>(
        mut self,
        title: impl Into<String>,
        rows: &[(String, T)],
        value: impl Fn(&T) -> Option<f64>,
    ) -> Self {
        if self.figures.is_empty() {
            self.rows = rows
                .iter()
                .map(|(name, _)| Row { name: name.clone(), values: Vec::new() })
                .collect();
        }
        for (row, (_, source)) in self.rows.iter_mut().zip(rows) {
            row.values.push(value(source).map(|it| (it * 10.0).round() / 10.0));
        }
        self.figures.push(Figure { title: title.into(), scale: None });
        self
    }

    /// Draws the column that was added last, to the scale of its greatest value. A week's figures are
    /// compared with each other, so they share one scale.
    pub fn drawn(mut self) -> Self {
        let mut greatest =
            self.rows.iter().filter_map(|row| *row.values.last()?).fold(1.0, f64::max);
        if self.shape == Shape::Columns {
            greatest = self.figures.iter().filter_map(|it| it.scale).fold(greatest, f64::max);
            self.figures
                .iter_mut()
                .filter_map(|it| it.scale.as_mut())
                .for_each(|it| *it = greatest);
        }
        self.drawn_to(greatest)
    }

    /// Adds a drawn column of percentages, from shares between 0 and 1.
    pub fn sharing<T>(
        self,
        title: impl Into<String>,
        rows: &[(String, T)],
        share: impl Fn(&T) -> Option<f64>,
    ) -> Self {
        self.listing(title, rows, |source| Some(share(source)? * 100.0)).drawn_to(100.0)
    }

    fn drawn_to(mut self, scale: f64) -> Self {
        self.figures.last_mut().into_iter().for_each(|figure| figure.scale = Some(scale));
        self
    }

    pub fn to_csv(&self) -> Result<String, csv::Error> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer
            .write_record([&self.by].into_iter().chain(self.figures.iter().map(|it| &it.title)))?;
        for Row { name, values } in &self.rows {
            // A name can come from an imported file, and a spreadsheet would run one that is a formula.
            let guard = if name.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
            let values =
                values.iter().map(|value| value.map(|it| it.to_string()).unwrap_or_default());
            writer.write_record([format!("{guard}{name}")].into_iter().chain(values))?;
        }
        writer.flush()?;
        Ok(String::from_utf8_lossy(writer.get_ref()).into_owned())
    }
}
