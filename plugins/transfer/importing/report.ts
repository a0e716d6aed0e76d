import { singleLine, translate } from 'rubric-cms';
import type { ImportRecord } from './import-format.ts';

export interface ImportReport {
  format: string;
  /** The sum of the four counts that follow. */
  read: number;
  created: number;
  updated: number;
  unchanged: number;
  skipped: number;
  warnings: string[];
}

export type Outcome = 'created' | 'updated' | 'unchanged' | 'skipped';

/** What became of one record. */
export interface Verdict {
  outcome: Outcome;
  warnings?: string[];
}

export function emptyReport(format: string): ImportReport {
  return { format, read: 0, created: 0, updated: 0, unchanged: 0, skipped: 0, warnings: [] };
}

export function skipped(reason: string): Verdict {
  return { outcome: 'skipped', warnings: [translate('Skipped. [_1]', reason)] };
}

export function addToReport(report: ImportReport, record: ImportRecord, verdict: Verdict): void {
  report.read += 1;
  report[verdict.outcome] += 1;
  for (const warning of verdict.warnings ?? []) {
    report.warnings.push(singleLine(`${nameOf(record)}: ${warning}`).toWellFormed());
  }
}

function nameOf({ place, entry }: ImportRecord): string {
  const name = (entry.title || entry.uri || '').slice(0, 60);
  return name ? `${place} (${name})` : place;
}
