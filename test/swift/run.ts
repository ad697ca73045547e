import { runCommand, tryCommand } from '../support/commands';

export const trySwift = (command: string) => tryCommand('scripts/with-swift', command);
export const swift = (command: string, env = {}) => runCommand('scripts/with-swift', command, env);
