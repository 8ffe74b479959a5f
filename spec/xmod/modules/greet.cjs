const { xmod } = require('predecorate/xmod')

exports.A_CONSTANT = 23
xmod((name) => `hello ${name}`, module)
exports.ADDED_LATER = 24
