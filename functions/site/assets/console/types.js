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

/** @typedef {Keywords & {"x-options"?: string}} Schema */

/** @typedef {Record<string, unknown>} Data */
/** @typedef {{href: string, title?: string, templated?: boolean, summary?: Data}} Link */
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

/** @typedef {{title: string, caption?: string, back?: Link, body: import("./dom.js").Child[]}} View */

export {};
