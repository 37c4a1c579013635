import { wordsOf } from '../../../../admin/shell/words.js';
import { ss7Config } from '../../../../resource-adaptors/ss7/config.js';
import { ss7Shell } from '../../../../resource-adaptors/ss7/shell/handler.js';

/** An inactive entity. Each line is validated and kept, or dropped whole, as the node does it. */
export class Entity {
  constructor(public written: any = {}) {}

  /** Gives the last line's output. */
  run(script: string): any {
    const lines = script.split('\n').map(wordsOf);
    return lines
      .filter((words) => words.length > 0)
      .map((words) => {
        const written = structuredClone(this.written);
        const output = ss7Shell
          .parse(words)
          .run({ name: 'ss7', written, config: ss7Config.parse(written), live: undefined });
        ss7Config.parse(written);
        this.written = written;
        return output;
      })
      .at(-1);
  }
}
