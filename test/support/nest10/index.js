module.exports = { common: require('@nestjs/common'), core: require('@nestjs/core') };
