const ravenkit = require('ravenkit');
const { createRavenServer } = require('ravenkit/mocks');
const race = require('./race.cjs');

race(ravenkit, createRavenServer().createStore('shop')).then((outcome) => console.log(JSON.stringify(outcome)));
