import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { text } from '../format.js';
import { Field, Select, TextInput } from './controls.js';
import { kindOf, type Schema } from './json-schema.js';

export interface LeafProps {
  readonly label: string;
  readonly schema: Schema;
  readonly value: unknown;
  readonly set: (value: unknown) => void;
  readonly required?: boolean;
  readonly readOnly?: boolean;
  readonly error?: string;
}

/** A value that no form covers. While the text is not JSON, the form cannot be sent. */
export function JsonField({ label, schema, value, set, error, rows = 2 }: LeafProps & { rows?: number }): JSX.Element {
  const [draft, setDraft] = useState(value === undefined ? '' : JSON.stringify(value, undefined, 2));
  const [fault, setFault] = useState('');
  const onInput = ({ currentTarget: area }: JSX.TargetedEvent<HTMLTextAreaElement>): void => {
    setDraft(area.value);
    try {
      set(area.value.trim() === '' ? undefined : JSON.parse(area.value));
      area.setCustomValidity('');
    } catch {
      area.setCustomValidity('This is not JSON yet.');
    }
    setFault(area.validationMessage);
  };
  return (
    <Field label={label} hint={schema.description} error={fault || error}>
      {(tie) => <textarea {...tie} class="code" rows={rows} spellcheck={false} value={draft} onInput={onInput} />}
    </Field>
  );
}

/** A number is typed as text, so that it can also be `${VARIABLE}`; the node says what is wrong with the rest. */
export function Leaf(props: LeafProps): JSX.Element {
  const { label, schema, value, set, required, readOnly, error } = props;
  const [draft, setDraft] = useState<{ text: string; value: unknown }>();
  const kind = kindOf(schema);
  const fallback = text(schema.default);
  if (kind === 'json') return <JsonField {...props} />;

  const choices = [...new Set([...(schema.enum ?? [true, false]), ...(value === undefined ? [] : [value])])];
  const word = (choice: unknown): string => (typeof choice === 'boolean' ? (choice ? 'yes' : 'no') : text(choice));
  const options = [
    ['', schema.default === undefined ? '' : `${word(schema.default)} (default)`] as const,
    ...choices.map((choice) => [text(choice), word(choice)] as const),
  ];
  const type = (typed: string): void => {
    const next = typed === '' ? undefined : kind === 'number' && /^-?\d+(\.\d+)?$/.test(typed) ? Number(typed) : typed;
    setDraft({ text: typed, value: next });
    set(next);
  };
  const shown = draft && draft.value === value ? draft.text : text(value);
  return (
    <Field label={label} hint={schema.description} error={error} required={required}>
      {(tie) => {
        if (kind === 'choice') {
          return (
            <Select
              {...tie}
              value={text(value)}
              options={options}
              set={(key) => set(choices.find((each) => text(each) === key))}
            />
          );
        }
        // A one-line field would drop the line breaks of a screen's text.
        if (shown.includes('\n'))
          return <textarea {...tie} rows={3} value={shown} onInput={(event) => type(event.currentTarget.value)} />;
        return (
          <TextInput
            {...tie}
            type={schema.secret ? 'password' : 'text'}
            value={shown}
            placeholder={fallback}
            readOnly={readOnly}
            set={type}
          />
        );
      }}
    </Field>
  );
}
