import GithubSlugger from 'github-slugger'
import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { root } from '../support/process.js'
import { read } from './entries.js'

const proseOf = (page) => read(page).replace(/^```[^]*?^```$/gm, '')

/** The targets of a page's links and pictures, but for those on the web. */
export function linksIn(page) {
  const prose = proseOf(page).replace(/`[^`\n]*`/g, '')
  return [...prose.matchAll(/\]\((?!https?:)([^\s)]+)/g)].map(([, link]) => link)
}

/** Whether a link on a page names a file that exists, and any heading as GitHub spells it. */
export function leadsSomewhere(page, link) {
  const [file, anchor] = link.split('#')
  const target = file ? join(dirname(page), file) : page
  if (!existsSync(join(root, target))) return false
  if (anchor === undefined) return true
  const slugger = new GithubSlugger()
  return [...proseOf(target).matchAll(/^#+ (.*)/gm)].some(
    ([, heading]) => slugger.slug(heading) === anchor,
  )
}
