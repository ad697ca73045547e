module.exports = require('./dist/plugin').withTessera;
