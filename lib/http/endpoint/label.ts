import { layerLabel } from '../../index.js'
import type { FrameworkCall } from '../adapter.js'

/** The path is the client's, and may be of any length. */
const MAX_LENGTH = 200

/**
 * Begins a message at request time, as in `endpoint on getNote (GET /notes/7)`. A handler seldom has
 * a name, and a log needs the route. The query is left out, since it may hold a secret.
 */
export function requestLabel(
  layer: string,
  name: string,
  { adapter, args }: FrameworkCall,
): string {
  const { originalUrl, url, rawPath, path, req, request } = args[0]
  const target = String(originalUrl ?? url ?? rawPath ?? path ?? (req ?? request)?.url ?? '')
  const route = `${adapter.message(args).method} ${target.replace(/^\w+:\/\/[^/?]*|[?#].*/gs, '')}`
  const shown = route.slice(0, MAX_LENGTH)
  return layerLabel(layer, name ? `${name} (${shown})` : shown)
}
