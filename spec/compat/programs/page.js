// Runs as a page's own script, since code that a driver evaluates is exempt from the CSP.

import { configure } from 'predecorate'
import { isCompiled } from './hot.js'
import { lifetimes } from './lifetimes.js'
import { runSpecs } from './portable.js'

let violations = 0
document.addEventListener('securitypolicyviolation', ({ sourceFile }) => {
  if (sourceFile.includes('/predecorate/')) violations++
})

if (new URLSearchParams(location.search).has('plain')) configure({ compile: false })
const compiled = isCompiled()
const report = { ...(await runSpecs()), lifetimes: await lifetimes() }
// Violations are reported in a later task.
setTimeout(() => console.info(JSON.stringify({ ...report, compiled, violations })), 200)
