# Images that lack what odo would like to use.
# shellcheck shell=bash

# GNU's, because BusyBox's shell can run its own tar whether or not there is a link to it.
start
add node && add_gnu
rm "$ROOT"/bin/{tar,gzip,setsid,bash}
publish node-no-tar USER=1001 'CMD=["/bin/sh"]'

needs catatonit
start
add catatonit
publish no-shell 'ENTRYPOINT=["/bin/catatonit","-P"]' USER=1001
