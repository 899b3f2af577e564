import { describeClientContract } from '../support/clients.js';
import { ravenkitClient } from '../support/ravenkit-client.js';
import { clientTopics } from './client-topics.js';

describeClientContract(ravenkitClient, clientTopics);
