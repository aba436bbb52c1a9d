// The shapes of the staff API. Only the type checker reads this file.

/**
 * @typedef {object} Keywords
 * @property {string | string[]} [type]
 * @property {string} [title]
 * @property {string} [description]
 * @property {Record<string, Schema>} [properties]
 * @property {Schema} [additionalProperties]
 * @property {Schema} [items]
 * @property {Schema[]} [oneOf]
 * @property {Schema[]} [anyOf]
 * @property {string[]} [required]
 * @property {unknown[]} [enum]
 * @property {unknown[]} [examples]
 * @property {unknown} [const]
 * @property {unknown} [default]
 * @property {number} [minimum]
 * @property {number} [maxLength]
 * @property {boolean} [readOnly]
 * @property {boolean} [writeOnly]
 * @property {string} [contentEncoding]
 * @property {string} [contentMediaType]
 */

/**
 * The hints that `docs/integrate/manage.md` describes.
 * @typedef {{"x-options"?: string, "x-role"?: string, "x-group"?: string, "x-tones"?: Record<string, string>, "x-words"?: Record<string, string>}} Hints
 */

/** @typedef {Keywords & Hints} Schema */

/** @typedef {Record<string, unknown>} Data */
/** @typedef {{href: string, title?: string, templated?: boolean, section?: string, name?: string, summary?: Data}} Link */
/** @typedef {{rel: string, title: string, href: string, method: string, mediaType: string, schema?: Schema}} Operation */
/** @typedef {{severity?: string, context: string, message: string | string[]}} Message */

/**
 * @typedef {object} Resource
 * @property {string} href
 * @property {string | null} etag
 * @property {Data} data
 * @property {Record<string, Link[] | undefined>} links
 * @property {Schema & {title: string, links: Operation[]}} options
 */

/** @typedef {{timeZone?: string, map?: {tileUrl: string, credit: string, creditUrl: string}}} Locality */
/** @typedef {{title: string, scale: number | null}} Figure */
/** @typedef {{id: string, title: string, shape: string, by: string, figures: Figure[], rows: {name: string, values: (number | null)[]}[]}} Chart */
/** @typedef {{title: string, href: string, count: number | null, isMore: boolean, isUrgent: boolean}} Attention */

/** @typedef {{title: string, caption?: string, back?: Link, body: import("./dom.js").Child[]}} View */

export {};
