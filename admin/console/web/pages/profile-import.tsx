import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { call, path, query } from '../api.js';
import { bytes, count } from '../format.js';
import { toast } from '../hooks.js';
import { Field, Select, TextInput } from '../parts/controls.js';
import { FormDialog } from '../parts/dialog.js';
import { FileDrop } from '../parts/file-drop.js';
import type { ImportReport } from '../types.js';

const MODES = [
  ['merge', 'Keep the rows that the file lacks'],
  ['replace', 'Remove the rows that the file lacks'],
] as const;
const DECIMALS = [
  ['', 'Tell from the file'],
  ['point', 'Point: 1.5'],
  ['comma', 'Comma: 1,5'],
] as const;

const tally = ({ added, updated, removed }: ImportReport): string =>
  `${count(added)} added, ${count(updated)} updated, ${count(removed)} removed`;

/** Checks a file first, and imports it only once the operator has seen what that will do. */
export function ImportProfiles({ table, onClose }: { table: string; onClose: () => void }): JSX.Element {
  const [choice, setChoice] = useState({
    file: undefined as File | undefined,
    mode: 'merge',
    encoding: '',
    decimal: '',
  });
  const [checked, setChecked] = useState<{ choice: typeof choice; report: ImportReport }>();
  const { file, ...options } = choice;
  const report = checked?.choice === choice ? checked.report : undefined;
  const submit = async (): Promise<void> => {
    if (!file) throw new Error('Choose a file first.');
    const route = path`/profiles/${table}/import` + query({ ...options, file: file.name, dryRun: !report });
    const result = await call<ImportReport>('POST', route, file);
    if (!report) return setChecked({ choice, report: result });
    toast(`Imported: ${tally(result)}.`);
    onClose();
  };
  return (
    <FormDialog
      title={`Import into ${table}`}
      verb={report ? 'Import' : 'Check the file'}
      danger={Boolean(report?.removed)}
      stay
      submit={submit}
      onClose={onClose}
    >
      <FileDrop accept=".csv,.tsv,.txt,.json,.jsonl" onFile={(next) => setChoice({ ...choice, file: next })}>
        {file ? (
          <>
            <strong>{file.name}</strong> · {bytes(file.size)}
          </>
        ) : (
          'Drop a CSV or JSON file here, or choose one'
        )}
      </FileDrop>
      <Field label="Other rows">
        {(tie) => (
          <Select {...tie} value={choice.mode} options={MODES} set={(mode) => setChoice({ ...choice, mode })} />
        )}
      </Field>
      <div class="fields">
        <Field label="Encoding" hint="Only for old files, such as windows-1252.">
          {(tie) => (
            <TextInput
              {...tie}
              placeholder="Unicode"
              value={choice.encoding}
              set={(encoding) => setChoice({ ...choice, encoding })}
            />
          )}
        </Field>
        <Field label="Decimal mark">
          {(tie) => (
            <Select
              {...tie}
              value={choice.decimal}
              options={DECIMALS}
              set={(decimal) => setChoice({ ...choice, decimal })}
            />
          )}
        </Field>
      </div>
      {report && (
        <p class="notice good" role="status">
          The file is sound. Rows will be: {tally(report)}.
        </p>
      )}
    </FormDialog>
  );
}
