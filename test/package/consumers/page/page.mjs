import axios from 'axios';
import * as ravenkit from 'ravenkit';
import { createRavenServer } from 'ravenkit/mocks';
import race from './race.cjs';

globalThis.raceInProcess = () => race(ravenkit, createRavenServer().createStore('shop'));

globalThis.raceAt = (url) => race(ravenkit, new ravenkit.DocumentStore(url, 'shop', { maxAttempts: 1 }));

globalThis.raceThroughAxios = async (url, adapter) => {
  const instance = axios.create({ adapter });
  const statuses = [];
  instance.interceptors.response.use((response) => {
    statuses.push(response.status);
    return response;
  });
  return { outcome: await race(ravenkit, new ravenkit.DocumentStore(url, 'shop', { axios: instance })), statuses };
};
