// Apart from the other members, because Babel's legacy plugin refuses any computed key.

import { expect } from 'chai'
import { postdecoration } from 'predecorate'

describe('a symbol-named method', () => {
  it('keeps this, and shows hooks its description', () => {
    const mark = Symbol('mark')
    const named = postdecoration((text: string, call) => `${call.name} ${text}`)
    class Note {
      text = 'text'
      @named public [mark]() {
        return this.text
      }
    }
    expect(new Note()[mark]()).to.equal('[mark] text')
  })
})
