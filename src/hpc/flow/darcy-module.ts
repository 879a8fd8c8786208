// The file from which workers import the built-in model.
import { darcyModel } from './darcy-model.js';

export default darcyModel();
