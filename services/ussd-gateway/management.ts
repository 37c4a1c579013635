import { Command, Config, Status, z, type Facts } from 'tslee';
import { GatewayConfig, type Rule } from './config.js';
import { RuleTable } from './rule-table.js';

const input = z.strictObject({ dialled: z.string().min(1).max(182).describe('What is dialled, such as *150*2#') });

/** An application's URL may hold a password or a key, so only its kind is told. */
const targetOf = ({ menu, end }: Rule): string => (menu ? 'menu' : end === undefined ? 'application' : 'text');

/** What an operator can ask the gateway. */
export class GatewayManagement {
  constructor(@Config(GatewayConfig) private readonly config: Config<typeof GatewayConfig>) {}

  @Command('match', { summary: 'Show which rule a dialled string takes', input, role: 'viewer' })
  match({ dialled }: z.infer<typeof input>): object {
    const { rules, unknownCodes } = this.config.value;
    const found = RuleTable.of(rules).find(dialled);
    if (!found) return { matched: false, unknownCodes };
    const { rule, serviceCode, inputs } = found;
    return { matched: true, rule: rule.code, match: rule.match, leadsTo: targetOf(rule), serviceCode, inputs };
  }

  @Status()
  status(): Facts {
    const { rules, unknownCodes } = this.config.value;
    const count = (target: string): number => rules.filter((rule) => targetOf(rule) === target).length;
    return {
      rules: rules.length,
      applications: count('application'),
      menus: count('menu'),
      texts: count('text'),
      unknownCodes,
    };
  }
}
