import { expect, test } from '@playwright/test'
import { predecoration } from 'predecorate'

const withPort = test.extend({ port: 80 })
const body = predecoration(() => {})(({ port }) => expect(port).toBe(80))
withPort('a fixture arrives through a destructuring arrow', ({ port }) => body({ port }))
