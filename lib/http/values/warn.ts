/** Warns on the console, unless it has already done so on this topic, or in these words. */
export type Warn = (message: string, topic?: string) => void

/** Creates the `Warn` of one handler. `who` begins each message. */
export function warnerFor(who: string): Warn {
  const topics = new Set<string>()
  return (message, topic = message) => {
    if (topics.has(topic)) return
    topics.add(topic)
    console.warn(`${who}: ${message}`)
  }
}
