import { Upload } from 'lucide-preact';
import type { ComponentChildren as Children, JSX } from 'preact';
import { useState } from 'preact/hooks';

interface Props {
  readonly accept: string;
  readonly onFile: (file: File) => void;
  readonly children: Children;
}

/** Takes a file that is dropped on it, or chosen with the mouse or the keyboard. */
export function FileDrop({ accept, onFile, children }: Props): JSX.Element {
  const [over, setOver] = useState(false);
  const take = (file: File | undefined): void => file && onFile(file);
  return (
    <label
      class={over ? 'drop over' : 'drop'}
      onDragOver={(event) => (event.preventDefault(), setOver(true))}
      onDragLeave={() => setOver(false)}
      onDrop={(event) => (event.preventDefault(), setOver(false), take(event.dataTransfer?.files[0]))}
    >
      <Upload aria-hidden />
      <span>{children}</span>
      <input
        type="file"
        class="unseen"
        accept={accept}
        onChange={({ currentTarget: input }) => {
          take(input.files?.[0]);
          // So that choosing the same file again counts as a change.
          input.value = '';
        }}
      />
    </label>
  );
}
