/** Warns on the console, unless it has already done so on this topic, or in these words. */
export type Warn = (message: string, topic?: string) => void

/** The way to warn about one handler. `who` begins each message. */
export function warnerFor(who: string): Warn {
  const told = new Set<string>()
  return (message, topic = message) => {
    if (told.has(topic)) return
    told.add(topic)
    console.warn(`${who}: ${message}`)
  }
}
