// The plugin, and what it offers to generated and other plugins, as `rubric-cms/plugins/bouquet`.

export { addSearchScreens, type SearchScreensOptions } from './pages/screens.ts';
export { default } from './plugin.ts';
export { type Column, defineTable, type ForeignKey, type Table } from './schema/tables.ts';
export { databaseSettings } from './searching/settings.ts';
export { type TableRule, tableRules } from './secrecy/table-rules.ts';
