/** Warns on the console, unless it has already done so on this topic, or in these words. */
export type Warn = (message: string, topic?: string) => void

/** Creates the `Warn` of one handler. `who` begins each message, unless that has its own `label`. */
export function warnerFor(who: string): (message: string, topic?: string, label?: string) => void {
  const topics = new Set<string>()
  return (message, topic = message, label = who) => {
    if (topics.has(topic)) return
    topics.add(topic)
    console.warn(`${label}: ${message}`)
  }
}
