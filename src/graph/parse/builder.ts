import type { Node } from 'oxc-parser';
import { fingerprintOf } from '../../shared/code/fingerprint.js';
import { collectFlows, type FlowContext } from '../members/flows.js';
import { emptyModule, type Module, type Unit } from '../model.js';
import { constantsIn } from '../paths/evaluate.js';
import { collectReferences } from './references.js';

type Part = Node | string | null | undefined;

/** A module while it is being parsed. */
export class ModuleBuilder {
  readonly module: Module = emptyModule();
  /** The variables outside any test or function, with what they start as. */
  readonly variables = new Map<string, Node | undefined>();
  private readonly constantValues = new Set<Node>();

  /** Prints cost time, so they are made only for a file that is to be compared. */
  constructor(
    private readonly file: string,
    private readonly withFingerprints: boolean,
  ) {}

  /** Adds code to a unit, which is made on first use. A string is a fact about it that no node shows. */
  add(key: string, ...parts: Part[]): Unit {
    return this.addIn(key, {}, ...parts);
  }

  /** As `add`, for code whose value is known to go somewhere. */
  addIn(key: string, context: FlowContext, ...parts: Part[]): Unit {
    let unit = this.module.units.get(key);
    if (!unit) {
      unit = { fingerprint: '', refs: new Set() };
      this.module.units.set(key, unit);
    }
    for (const part of parts) {
      if (!part) continue;
      if (typeof part !== 'string') {
        collectReferences(part, unit, this.file, this.constantValues.has(part));
        collectFlows(part, unit, context);
      }
      if (!this.withFingerprints) continue;
      const fingerprint = typeof part === 'string' ? part : fingerprintOf(part);
      unit.fingerprint += `${fingerprint};`;
      this.module.fingerprint += `${key}=${fingerprint};`;
    }
    return unit;
  }

  /** Notes the strings in a constant. Those of a variable name files where it is used, and not where it is declared. */
  addConstant(name: string, value: Node): void {
    const { constants } = this.module;
    for (const [key, texts] of constantsIn(name, value, { file: this.file, locals: undefined })) {
      constants.set(key, [...(constants.get(key) ?? []), ...texts]);
    }
    if (this.variables.has(name)) this.constantValues.add(value);
  }

  /** Gives some names a fate that no code shows. */
  flow(key: string, names: readonly string[], sink: string): void {
    const unit = this.add(key);
    unit.flows ??= new Map();
    for (const name of names) unit.flows.set(name, [...(unit.flows.get(name) ?? []), sink]);
  }

  /** Makes one unit depend on another of the same file. */
  tie(key: string, dependency: string): void {
    const unit = this.add(key);
    unit.dependencies ??= [];
    unit.dependencies.push(dependency);
  }

  alias(key: string, alias: NonNullable<Unit['alias']>): void {
    this.add(key, JSON.stringify(alias)).alias = alias;
  }
}
