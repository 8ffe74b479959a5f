// Express 4 and 5: `(req, res, next)`.

import { extend, isFunction } from '../adapter.js'
import { isJSON } from '../reply.js'
import { writeHead, writeReply } from '../response/writer.js'
import { NODE, NODE_RESPONDER, passOn, responseIn } from './node.js'

let plainJSON: unknown

/** Whether `res.json` is Express's own. Middleware replaces it to filter, wrap or log each value. */
function hasPlainJSON({ json }: any): boolean {
  if (json !== plainJSON && !String(json).includes('json replacer')) return false
  plainJSON = json
  return true
}

const escaped = (character: string): string => `\\u00${character.charCodeAt(0).toString(16)}`

/** Express. */
export const EXPRESS = /* @__PURE__ */ extend(NODE, {
  recognizes(args) {
    const res = responseIn(args)
    return isFunction(res?.json) && isFunction(res.get) && NODE.recognizes(args)
  },

  responder: /* @__PURE__ */ extend(NODE_RESPONDER, {
    serialize(args, value) {
      const settings = responseIn(args).app?.settings ?? {}
      const text = JSON.stringify(value, settings['json replacer'], settings['json spaces'])
      return settings['json escape'] ? text?.replace(/[<>&]/g, escaped) : text
    },
    takesValue: (args) => !hasPlainJSON(responseIn(args)),
    send(args, reply) {
      const res = responseIn(args)
      if (!isJSON(reply.body)) return writeReply(res, reply, (error) => passOn(args, error))
      writeHead(res, reply)
      const { json, text } = reply.body
      // `res.json` applies the app's `json replacer`, which may hide fields.
      if (text === undefined) res.json(json)
      else res.send(text)
      return undefined
    },
  }),

  // Express 4, the last with `req.param`, never sees a rejection, and any outer layer may be async.
  fail(args, error) {
    const next = args.find(isFunction)
    if (!next || !isFunction(args[0].param)) throw error
    next(error)
  },
})
