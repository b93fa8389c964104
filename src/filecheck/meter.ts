/** Thrown when a call has done more work than its caller allowed. Nothing has been printed or changed by then. */
export class OverBudget extends Error {
  constructor() {
    super("FileCheck went over its budget of work");
    this.name = "OverBudget";
  }
}

/** Counts work. A unit is about one byte scanned or one automaton step. */
export class Meter {
  used = 0;

  constructor(private readonly budget: number = Infinity) {}

  spend(units: number): void {
    this.used += units;
    if (this.used > this.budget) throw new OverBudget();
  }
}
