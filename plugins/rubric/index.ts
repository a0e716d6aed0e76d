// The plugin, and what it offers to plugins that require it, as `rubric-cms/plugins/rubric`.

export { bodyHtml, markupOf } from './entries/body.ts';
export {
  Entries,
  type EntryChanges,
  type ImportedEntry,
  type NewEntry,
} from './entries/entries.ts';
export { type EntryJson, entryToJson } from './entries/json.ts';
export { TagUpkeep, type UpkeepOptions } from './entries/tag-upkeep.ts';
export { Trash } from './entries/trash.ts';
export { checkTag, ENTRY_LIMITS, isStorableTime } from './entries/validation.ts';
export {
  type FetchedPage,
  fetchPage,
  fetchPageDetails,
  NOT_A_PAGE,
  type PageDetails,
} from './fetching/fetch-page.ts';
export { type Listing, type ListingFormat, listingFormats } from './formats/listing-format.ts';
export { canonicalUri, hostOf, uriHash } from './links/canonical.ts';
export { isFollowable, schemeOf } from './links/schemes.ts';
export type { EntryView } from './pages/entry-view.ts';
export { default } from './plugin.ts';
export {
  addConstraint,
  type Clause,
  type Constraint,
  type ConstraintContext,
} from './queries/constraints.ts';
export { listingPath } from './queries/criteria.ts';
export {
  type Criteria,
  type EntriesQuery,
  type EntryQuery,
  EntrySearch,
  entriesQueries,
  type Matches,
} from './queries/entry-search.ts';
export { type EntryState, entryStates } from './queries/states.ts';
export { Statistics } from './queries/statistics.ts';
export { type TextSource, textSources } from './queries/text-constraints.ts';
export { EXCERPT_REACH, excerptOf } from './search/highlight.ts';
export { addSearchOperator } from './search/search-constraint.ts';
export { ENTRY_STATUSES, type Entry, type EntryDraft, type EntryStatus } from './storage/entry.ts';
export { EntryEntity } from './storage/tables.ts';
export {
  isListed,
  isTrashed,
  listedFor,
  mayView,
  outsideTrash,
  type Viewer,
  visibleTo,
} from './storage/visibility.ts';
export { formatTags, parseTagString, parseTypedTags } from './tags/tag-string.ts';
export {
  findTag,
  hasTag,
  isSystemTag,
  mergeTags,
  SYSTEM_TAGS,
  type Tag,
  tagKey,
  withFlag,
  withoutTags,
} from './tags/tags.ts';
