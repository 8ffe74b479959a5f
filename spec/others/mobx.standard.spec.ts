import { expect } from 'chai'
import * as mobx from 'mobx'
import { DecorationError, postdecoration, predecoration } from 'predecorate'

const { action, actionBound, autorun, computed, flow, observable } = mobx
const doubled = predecoration((call) => call.args.map((n) => n * 2))
const plusOne = postdecoration((n: number) => n + 1)

describe('beside mobx', () => {
  class Store {
    @observable accessor count = 0
    @doubled @action above(n: number) {
      this.count += n
      this.count += n
    }
    @action @doubled below(n: number) {
      this.count += n
      this.count += n
    }
    @doubled @actionBound boundAbove(n: number) {
      this.count += n * 2
    }
    @actionBound @doubled boundBelow(n: number) {
      this.count += n * 2
    }
    @doubled @action fieldAbove = (n: number) => void (this.count += n * 2)
    @action @doubled fieldBelow = (n: number) => void (this.count += n * 2);
    @doubled @flow *flowAbove(n: number) {
      yield (this.count += n * 2)
    }
    @flow @doubled *flowBelow(n: number) {
      yield (this.count += n * 2)
    }
    @plusOne @computed get nextAbove() {
      return this.count
    }
    @computed @plusOne get nextBelow() {
      return this.count
    }
    @doubled @observable accessor heldAbove = (n: number) => n
  }

  const actions = [
    'above',
    'below',
    'boundAbove',
    'boundBelow',
    'fieldAbove',
    'fieldBelow',
    'flowAbove',
    'flowBelow',
  ] as const
  for (const key of actions) {
    it(`an action runs the hook once, and stays one change: ${key}`, () => {
      const store = new Store()
      const seen: number[][] = []
      const stop = autorun(() => seen.push([store.nextAbove, store.nextBelow]))
      const run: Function = store[key]
      run.call(key.startsWith('bound') ? undefined : store, 1)
      stop()
      expect(seen).to.eql([
        [1, 1],
        [5, 5],
      ])
    })
  }

  it('an observable function runs the hook once, and is watched', () => {
    const store = new Store()
    const seen: number[] = []
    const stop = autorun(() => seen.push(store.heldAbove(1)))
    mobx.runInAction(() => (store.heldAbove = (n) => -n))
    stop()
    expect(seen).to.eql([2, -2])
  })

  it('is rejected below observable, which would never run it', () => {
    class Hidden {
      @observable @doubled accessor held: ((n: number) => number) | undefined
    }
    expect(() => new Hidden()).to.throw(DecorationError, 'on held: the decorator above skips it')
  })
})
