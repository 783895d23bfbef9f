"""Tests of the two promises that Huiyin makes about each release.

1. A program that uses a release's public functions, classes, arguments, flags or routes keeps
   working in every later release.
2. The files that users stored with a release open whole in every later release.

Each subfolder is named by a released commit. Its `files/` has what a user stored with that release,
and its JSON files have what the release answered. The tests ask the same of the present code,
through the public interface only. An addition passes, and a removal or a change fails.

Never edit a recorded file, and never record its folder again. If a release gave a wrong result,
add the right one to `CORRECTIONS` in `test_frames.py`.

To record a new release:

1. Copy the newest subfolder, and name the copy by the new commit.
2. Make the copy's `files/` again with the new release, as its `README.md` describes.
3. Add cases for what is new to `commands.json`, `requests.json` and `frames/`.
4. With the new release installed, run `python -m tests.released.record tests/released/COMMIT`.
"""
