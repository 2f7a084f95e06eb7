export { InputError } from '@shadowbox/model';
