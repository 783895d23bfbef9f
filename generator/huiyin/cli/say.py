"""Speak a frame to a WAV file."""

from argparse import Namespace

from huiyin.cli.command import Parser, Result, frame_of, utterance_fields
from huiyin.synthesis.voice import load_voice

EXAMPLE = "forex quote currency=USD base=HKD bid=7.7743 ask=7.7744 --lang yue -o reply.wav"


def configure(parser: Parser) -> None:
    parser.add_argument("voice", metavar="VOICE", help="a shipped voice's name, or a wavebank")
    parser.add_frame()
    parser.add_output("OUT", "the WAV file to write")
    parser.add_argument("--explain", action="store_true", help="show the take chosen for each unit")
    parser.add_argument("--select", default="features", help="how takes are chosen: features")


def run(options: Namespace) -> Result:
    rule, frame = frame_of(options)
    speech = load_voice(options.voice, lang=frame.language, select=options.select).say(
        rule, frame.slots
    )
    speech.save(options.output)
    lines = [speech.text, f"{options.output}: {speech.seconds:.2f} s"]
    fields = {**utterance_fields(speech.utterance), "seconds": speech.seconds, "rate": speech.rate}
    if options.explain:
        fields["explain"] = takes = speech.explain()
        lines += (
            f"{take['start'] / speech.rate:6.2f} s  {take['text']}  wanted {take['wanted']}\n"
            f"          chose {take['chosen']} from {take['recording']} "
            f"at {take['recording_start'] / speech.rate:.2f} s, {take['why']}"
            for take in takes
        )
    return Result("\n".join(lines), fields)
