import { describeClientContract } from '../support/clients.js';
import { officialClient } from '../support/official-client.js';
import { clientTopics } from './client-topics.js';

describeClientContract(officialClient, clientTopics);
