import { call, checkQuery, regionFormula, within, type Expression, type Scope, type Selection } from '@shadowbox/model';

/** A formula that is true for the selected particles. */
export function selectionFormula({ group, region, where }: Selection, scope: Scope): Expression {
  const conditions = [
    ...(group === undefined ? [] : [within(['group'], () => checkQuery({ group }, scope, 'per-particle'))]),
    ...(region === undefined ? [] : [regionFormula(region)]),
    ...(where === undefined ? [] : [within(['where'], () => checkQuery(where, scope, 'per-particle'))]),
  ];
  return conditions.length === 0 ? 1 : conditions.reduce((left, right) => call('and', left, right));
}
