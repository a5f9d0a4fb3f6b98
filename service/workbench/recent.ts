/** The latest answers to a costly question. Keys are made from the content asked about, so no answer goes stale. */
export class RecentAnswers<Answer> {
  private readonly answers = new Map<string, Promise<Answer>>();

  constructor(private readonly limit: number) {}

  /** Those who ask while the work is in hand share it. A failure is not kept. */
  get(key: string, work: () => Promise<Answer>): Promise<Answer> {
    const answer = this.answers.get(key) ?? work();
    this.answers.delete(key);
    this.answers.set(key, answer);
    for (const oldest of [...this.answers.keys()].slice(0, -this.limit)) this.answers.delete(oldest);
    answer.catch(() => this.answers.delete(key));
    return answer;
  }
}
