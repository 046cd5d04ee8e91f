export { BciClient } from "./src/client.js";
