export { InputError, LimitError } from "./exact/errors.js";
