const { xmod } = require('predecorate/xmod')

exports.Parser = xmod.into(module)(class Parser {})
