// Custom elements, plain and with Lit. It runs in a page, under either protocol.

import { html, LitElement } from 'lit'
import { customElement, eventOptions, property } from 'lit/decorators.js'
import { createRegistry, postdecoration, predecoration } from 'predecorate'

const calls: string[] = []
const counted = predecoration((call) => void calls.push(call.name))
const shouted = postdecoration((text: string) => text.toUpperCase())
const { all } = createRegistry({ counted })

@counted
class Badge extends HTMLElement {}
class Star extends Badge {}
@all
class Live extends HTMLElement {}

@customElement('x-card')
@counted
class Card extends LitElement {
  #title = 'a'
  @property() @counted set above(title: string) {
    this.#title = title
  }
  get above() {
    return this.#title
  }
  @counted @eventOptions({ once: true }) first() {}
  @eventOptions({ once: true }) @counted second() {}
  @shouted text() {
    return this.#title
  }
  override render() {
    return html`<b @click=${this.first}><i @click=${this.second}>${this.text()}</i></b>`
  }
}

/** The names of the hooks that ran during an action. */
async function during(action: () => unknown): Promise<string[]> {
  calls.length = 0
  await action()
  return [...calls]
}

export async function report(): Promise<unknown> {
  document.body.innerHTML = '<x-badge></x-badge>'
  const upgraded = await during(() => customElements.define('x-badge', Badge))
  customElements.define('x-star', Star)
  customElements.define('x-live', Live)
  const made: Element[] = [document.body.firstElementChild!]
  const making = await during(() =>
    made.push(new Badge(), document.createElement('x-badge'), new Star(), new Live()),
  )

  const card = document.body.appendChild(document.createElement('x-card') as Card)
  const lit = await during(async () => {
    await card.updateComplete
    card.above = 'changed'
    await card.updateComplete
    for (const _ of [1, 2]) card.shadowRoot!.querySelector('i')!.click()
    return new Card()
  })
  const tags = made.map((element) => element.matches(':defined') && element.localName)
  return { upgraded, making, tags, lit, text: card.shadowRoot!.textContent }
}
