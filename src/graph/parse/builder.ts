import type { Node } from 'oxc-parser';
import { aliasFlows } from '../members/escapes.js';
import { collectFlows, type FlowContext } from '../members/flows.js';
import { type Alias, emptyModule, type Module, type Unit } from '../model.js';
import { constantsIn } from '../paths/evaluate.js';
import { fingerprintOf } from './fingerprint.js';
import { collectReferences } from './references.js';

/** Some code, or a string that records a fact about the code. */
type Part = Node | string | null | undefined;

/** Collects the units of a module while the module is parsed. */
export class ModuleBuilder {
  readonly module: Module = emptyModule();
  /** The variables outside any test or function, with their initial values. */
  readonly variables = new Map<string, Node | undefined>();
  private readonly constantValues = new Set<Node>();

  /** Fingerprints take time, so they are made only for a file that will be compared. */
  constructor(
    private readonly file: string,
    private readonly withFingerprints: boolean,
  ) {}

  /** Adds code to a unit, and creates the unit if it is new. */
  add(key: string, ...parts: Part[]): Unit {
    return this.addIn(key, {}, ...parts);
  }

  /** As `add`, for code whose value has known sinks. */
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
      this.module.parts.push({ key, fingerprint });
    }
    return unit;
  }

  /** Records the strings in a constant. A variable's strings count as paths where it is used, not where it is declared. */
  addConstant(name: string, value: Node): void {
    const { constants } = this.module;
    for (const [key, texts] of constantsIn(name, value, { file: this.file, locals: undefined })) {
      constants.set(key, [...(constants.get(key) ?? []), ...texts]);
    }
    if (this.variables.has(name)) this.constantValues.add(value);
  }

  /** Gives some names a sink that no expression shows. */
  flow(key: string, names: readonly string[], sink: string): void {
    const unit = this.add(key);
    unit.flows ??= new Map();
    for (const name of names) unit.flows.set(name, [...(unit.flows.get(name) ?? []), sink]);
  }

  /** Makes one unit depend on another unit of the same file. */
  tie(key: string, dependency: string): void {
    const unit = this.add(key);
    unit.dependencies ??= [];
    unit.dependencies.push(dependency);
  }

  alias(key: string, alias: Alias, binding?: Unit['binding']): void {
    Object.assign(this.add(key, JSON.stringify(alias)), { alias, binding });
    for (const [name, sink] of aliasFlows(key, alias)) this.flow(key, [name], sink);
  }
}
