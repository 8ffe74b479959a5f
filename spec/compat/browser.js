import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium } from 'playwright-core'
import { need } from './project.js'

/** Starts the Chromium that is on `PATH` or in `CHROMIUM`. */
export function launchChromium(test) {
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
    ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)),
  )
  const path = process.env.CHROMIUM ?? onPath.find((file) => existsSync(file))
  return chromium.launch({ executablePath: need(test, 'Chromium', path) })
}
