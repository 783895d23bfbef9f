"""Tests of the two promises that Huiyin makes about each release.

1. A program that uses a release's public functions, classes, arguments, flags or routes keeps
   working in every later release.
2. The files that users stored with a release open whole in every later release.

Each subfolder is named by a released commit. Its `files/` has what a user stored with that release,
and its JSON files have what the release answered. The tests ask the same of the present code,
through the public interface only. An addition passes, and a removal or a change fails. A folder
need hold only what is new in its release, since the tests work on the files of all of them.

Never edit a recorded file, and never record its folder again. If a release gave a wrong result,
add the right one to `CORRECTIONS` in `test_frames.py`.

To record a new release:

1. Make a subfolder that is named by the new commit.
2. With the new release, store in its `files/` one small file of each kind that has changed, at a
   path that no other release uses. Describe them in `files/README.md`, and test that they open.
3. Write cases for what is new in `commands.json`, `requests.json`, `wyoming.json` and `frames/`.
4. With the new release installed, run `python -m tests.released.record tests/released/COMMIT`.
"""
