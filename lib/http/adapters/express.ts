// Express 4 and 5: `(req, res, next)`.

import { isJSON } from '../response/reply.js'
import { writeHead, writeReply } from '../response/writer.js'
import { isFunction, type Adapter } from './adapter.js'
import { NODE, NODE_ANSWERS, passOn, responseIn } from './node.js'

/** Express. */
export const EXPRESS: Adapter = {
  ...NODE,
  recognises(args) {
    const res = responseIn(args)
    return isFunction(res?.json) && isFunction(res.get) && NODE.recognises(args)
  },

  answers: {
    ...NODE_ANSWERS,
    send(args, reply) {
      const res = responseIn(args)
      if (!isJSON(reply.body)) return writeReply(res, reply, (error) => passOn(args, error))
      writeHead(res, reply)
      // `res.json` applies the app's `json replacer`, which may hide fields.
      res.json(reply.body.json)
      return undefined
    },
  },

  // Express 4, the last with `req.param`, never sees a rejection, and any outer layer may be async.
  fail(args, error) {
    const next = args.find(isFunction)
    if (!next || !isFunction(args[0].param)) throw error
    next(error)
  },
}
