import { isObject } from "../../core/properties.js";
import type { Branch, Form, Node, View } from "./node.js";
import { allows, mark, type Rules, type ViewRule } from "./rules.js";

/** What a sender keeps of a list. */
export interface Elements {
  readonly elements: readonly Branch[];
  /** Those that have left lately, with `placedAt` for when. */
  readonly gone: readonly Branch[];
  /** The last pass that added, moved or removed one. */
  readonly reshapedAt: number;
}

/** The part of a list that one client sees. */
export interface Sight {
  readonly view: View;
  /** The elements that it was taken of, and for each whether it is visible. */
  readonly elements: readonly Branch[];
  readonly isVisible: Uint8Array;
  readonly shown: Branch[];
  /** The last pass in which an element came, went or moved. */
  readonly reshapedAt: number;
  /** Those that have gone since the baseline. */
  left: Branch[];
}

/** What all clients' looks at a list share within one state. */
interface Survey {
  elements: readonly Branch[];
  ruleCount: number;
  now: number;
  sources: unknown[];
  rules: ViewRule[][];
  readonly sights: Sight[];
}

const NO_RULES: ViewRule[] = [];

/** Applies the rules about elements to the lists of one place. */
export class ListViews {
  private readonly surveys = new WeakMap<Node, Survey>();

  constructor(private readonly rules: Rules) {}

  sightOf(node: Node, view: View): Sight | undefined {
    return this.surveys.get(node)?.sights[view.index];
  }

  look(node: Branch, view: View, now: number, base: number): void {
    const all = node.value as Elements;
    const { elements } = all;
    const { sources, rules, sights } = this.survey(node, elements, now);
    let sight: Sight | undefined = sights[view.index];
    const isKnown = sight?.view === view && sight.elements === elements;
    const isVisible = isKnown ? sight.isVisible : new Uint8Array(elements.length);
    const hasChanged = (!isKnown || view.last !== now) && askRules(rules, sources, view.client, isVisible);
    if (hasChanged || !isKnown) sight = sights[view.index] = takeSight(node, view, isVisible, now);

    let seen = sight.reshapedAt;
    const mayHaveLeft = (element: Branch): boolean => {
      const shownAt = element.marks ? (element.marks[view.index] ?? 0) : 1;
      return shownAt > 0 || -shownAt > base;
    };
    sight.left =
      seen > base
        ? elements
            .filter((element, i) => !isVisible[i] && mayHaveLeft(element))
            .concat(all.gone.filter((element) => element.placedAt > base && mayHaveLeft(element)))
        : [];
    for (let i = 0, { shown } = sight; i < shown.length; i++) {
      const element = shown[i];
      const { form } = element;
      if (form.isGuarded) form.look(element, view, now, (element.marks?.[view.index] ?? 0) > base ? 0 : base);
      const stamp = form.isGuarded ? element.seen : element.stamp;
      if (stamp > seen) seen = stamp;
    }
    node.seen = seen;
  }

  private survey(node: Node, elements: readonly Branch[], now: number): Survey {
    let survey = this.surveys.get(node);
    if (!survey)
      this.surveys.set(node, (survey = { elements: [], ruleCount: 0, now: 0, sources: [], rules: [], sights: [] }));
    if (survey.now === now) return survey;
    const ruleCount = this.rules.all.length;
    const byForm = new Map<Form, ViewRule[]>();
    // Only a value that is sent whole can become another class without becoming another element.
    if (survey.elements !== elements || survey.ruleCount !== ruleCount || elements.some(({ form }) => !form.plan))
      survey.rules = elements.map(({ form, source }) => {
        if (!form.plan) return isObject(source) ? this.rules.of(undefined, undefined, source) : NO_RULES;
        if (!byForm.has(form)) byForm.set(form, this.rules.of(form.plan, undefined));
        return byForm.get(form) as ViewRule[];
      });
    return Object.assign(survey, { elements, ruleCount, now, sources: elements.map(({ source }) => source) });
  }
}

/** Brings `isVisible` up to date, and tells whether it has changed. */
function askRules(rules: ViewRule[][], sources: unknown[], client: unknown, isVisible: Uint8Array): boolean {
  let hasChanged = false;
  for (let i = 0; i < sources.length; i++) {
    const answer = allows(rules[i], sources[i], client) ? 1 : 0;
    if (answer === isVisible[i]) continue;
    isVisible[i] = answer;
    hasChanged = true;
  }
  return hasChanged;
}

function takeSight(node: Node, view: View, isVisible: Uint8Array, now: number): Sight {
  const { elements, gone } = node.value as Elements;
  let reshapedAt = node.born;
  const shown = elements.filter((element, i) => {
    const shownAt = mark((element.marks ??= []), view, isVisible[i] === 1, now);
    reshapedAt = Math.max(reshapedAt, Math.abs(shownAt), shownAt > 0 ? element.placedAt : 0);
    return shownAt > 0;
  });
  for (const { marks, placedAt } of gone) {
    const shownAt = marks?.[view.index] ?? 0;
    reshapedAt = Math.max(reshapedAt, shownAt > 0 ? placedAt : -shownAt);
  }
  return { view, elements, isVisible, shown, reshapedAt, left: [] };
}
