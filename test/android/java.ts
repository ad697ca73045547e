import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { runCommand } from '../support/commands';

const JVMS = '/usr/lib/jvm';

/** Maven's options for the tests. Robolectric runs Android 17 only on Java 21 and later. */
function testOptions() {
  const others = existsSync(JVMS) ? readdirSync(JVMS).map((name) => `${JVMS}/${name}`) : [];
  const recent = [process.env.JAVA_HOME, ...others].find((home) => {
    const release = existsSync(`${home}/release`) ? readFileSync(`${home}/release`, 'utf8') : '';
    return Number(/^JAVA_VERSION="(\d+)/m.exec(release)?.[1]) >= 21;
  });
  if (recent) return `-Djvm='${recent}/bin/java'`;
  console.warn('There is no Java 21 or later, so the Android layer is run on API 23 only.');
  return '-Drobolectric.enabledSdks=23';
}

/** Short runs are quicker without the optimising compiler. */
export const java = (command: string, env = {}) =>
  runCommand('scripts/with-java', command, { MAVEN_OPTS: '-XX:TieredStopAtLevel=1', ...env });

export const checkPackage = (env) => java(`mvn -B -ntp -f sdk/android -Pchecks ${testOptions()} verify`, env);
