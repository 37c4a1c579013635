import { messageOf } from '../../base/errors.js';
import type { WireMessage } from '../../base/tap.js';
import { berTree } from '../asn1/tree.js';
import type { Segmentation } from '../sccp/codec.js';
import type { Fields, Hint } from './layer.js';
import { m3ua } from './m3ua.js';
import { decodeMessage } from './messages.js';
import { at, summaryOf } from './summary.js';
import { tcap } from './tcap.js';

interface View {
  summary: string;
  tree: Fields;
}

function treeOf(bytes: Buffer): Fields {
  try {
    return { tree: berTree(bytes) };
  } catch {
    return {};
  }
}

/** Reads messages in their order, with what the earlier ones told. */
class DialogReader {
  /** Application contexts by transaction id, since a handler may open more dialogs. `out` ids are ours. */
  private readonly contexts = new Map<string, string>();
  private readonly segments = new Map<string, View[]>();

  read({ bytes, direction }: WireMessage): View {
    try {
      const tree = this.inContext(
        direction,
        (hint) => decodeMessage(m3ua, bytes, hint),
        'protocolData',
        'sccp',
        'tcap',
      );
      const sccp = at(tree, 'protocolData', 'sccp');
      const view = { summary: summaryOf(tree, at(sccp, 'tcap')), tree };
      if (typeof sccp?.data !== 'string' || sccp.returnCause !== undefined) return view;
      const segmentation = at<Segmentation>(sccp, 'segmentation');
      if (segmentation && !(segmentation.first && segmentation.remaining === 0))
        this.join(view, segmentation, direction);
      else Object.assign(sccp, treeOf(Buffer.from(sccp.data, 'hex')));
      return view;
    } catch (error) {
      return { summary: 'Unreadable M3UA', tree: { unread: messageOf(error) } };
    }
  }

  /** `path` leads from what `decode` gives to the TCAP message. */
  private inContext(direction: string, decode: (hint: Hint) => Fields, ...path: string[]): Fields {
    const plain = decode({});
    const { otid, dtid } = at<{ otid?: string; dtid?: string }>(plain, ...path) ?? {};
    const keys = [otid && `${direction} ${otid}`, dtid && `${direction === 'in' ? 'out' : 'in'} ${dtid}`];
    const known = keys.filter((key): key is string => Boolean(key));
    const own = at<string>(plain, ...path, 'dialogue', 'applicationContext');
    const acn = own ?? known.map((key) => this.contexts.get(key)).find(Boolean);
    if (acn) for (const key of known) this.contexts.set(key, acn);
    return acn && !own ? decode({ acn }) : plain;
  }

  /** The last segment shows the whole message, and each is named after it. */
  private join(view: View, { first, remaining, localReference }: Segmentation, direction: string): void {
    const key = `${direction} ${localReference}`;
    if (first) this.segments.set(key, []);
    const parts = this.segments.get(key);
    view.summary += ` segment, ${remaining} to come`;
    if (!parts?.push(view) || remaining > 0) return;
    this.segments.delete(key);
    const whole = Buffer.from(
      parts.map(({ tree }) => at<string>(tree, 'protocolData', 'sccp', 'data')).join(''),
      'hex',
    );
    try {
      const message = this.inContext(direction, (hint) => decodeMessage(tcap, whole, hint));
      view.tree.reassembled = { tcap: message };
      parts.forEach((part, index) => {
        part.summary = `${summaryOf(part.tree, message)} (segment ${index + 1} of ${parts.length})`;
      });
    } catch (error) {
      view.tree.reassembled = { unread: messageOf(error), ...treeOf(whole) };
    }
  }
}

/** A summary and a tree for each of a dialog's M3UA messages. Never throws. */
export function showM3uaDialog(messages: readonly WireMessage[]): View[] {
  const reader = new DialogReader();
  return messages.map((message) => reader.read(message));
}
