using System.Globalization;
using Parlot;

namespace ClusterEma.Problems.Formulas;

internal enum TokenKind
{
    Number,
    Name,
    Label,
    Symbol,
    End,
}

/// <summary>A formula's tokens, one at a time.</summary>
internal sealed class Tokens
{
    private static readonly string[] Pairs = ["**", "<=", ">=", "==", "!=", "..", "&&", "||"];

    private readonly FormulaText _source;
    private readonly Scanner _scanner;

    public Tokens(FormulaText source)
    {
        (_source, _scanner) = (source, new Scanner(source.Text));
        Advance();
    }

    public TokenKind Kind { get; private set; }

    public string Text { get; private set; } = "";

    public int At { get; private set; }

    public int Count { get; private set; }

    private Cursor Cursor => _scanner.Cursor;

    /// <summary>Whether a formula can refer to something of this name.</summary>
    public static bool IsName(string text) => text.Length > 0 && StartsName(text[0]) && text.All(ContinuesName) && !IsKeyword(text);

    public bool Is(string symbol) => Kind == TokenKind.Symbol && Text == symbol;

    public bool Take(string symbol)
    {
        var found = Is(symbol);
        if (found)
        {
            Advance();
        }

        return found;
    }

    public void Advance()
    {
        _scanner.ReadWhile(char.IsWhiteSpace);
        At = Cursor.Offset;
        Kind = Scan();
        Text = _source.Text[At..Cursor.Offset];
        Kind = Kind == TokenKind.Name && IsKeyword(Text) ? TokenKind.Symbol : Kind;
        if (Kind != TokenKind.End && ++Count > Ceilings.FormulaTokens)
        {
            throw _source.Error(
                At, $"The formula has more than {Ceilings.FormulaTokens:N0} tokens. Use sum(… for …), or split it in [let].");
        }
    }

    private static bool IsKeyword(string text) => text is "for" or "in" or "and" or "or" or "not";

    private static bool StartsName(char letter) => char.IsLetter(letter) || letter == '_';

    private static bool ContinuesName(char letter) => StartsName(letter) || char.IsAsciiDigit(letter)
        || char.GetUnicodeCategory(letter) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    private TokenKind Scan()
    {
        if (Cursor.Eof)
        {
            return TokenKind.End;
        }

        var first = Cursor.Current;
        if (char.IsAsciiDigit(first) || (first == '.' && char.IsAsciiDigit(Cursor.PeekNext())))
        {
            ScanNumber();
            return TokenKind.Number;
        }

        if (StartsName(first))
        {
            while (_scanner.ReadWhile(ContinuesName) && Cursor.Current == '.' && StartsName(Cursor.PeekNext()))
            {
                Cursor.Advance();
            }

            return TokenKind.Name;
        }

        if (first is '"' or '\'')
        {
            Cursor.Advance();
            _scanner.ReadWhile(letter => letter != first);
            return _scanner.ReadChar(first) ? TokenKind.Label : throw _source.Error(At, $"This label has no closing {first}.");
        }

        if (!Array.Exists(Pairs, pair => _scanner.ReadText(pair)))
        {
            Cursor.Advance(char.IsSurrogatePair(first, Cursor.PeekNext()) ? 2 : 1);
        }

        return TokenKind.Symbol;
    }

    // Scanner.ReadDecimal would take the first dot of 1..30.
    private void ScanNumber()
    {
        _scanner.ReadWhile(digit => char.IsAsciiDigit(digit) || digit == '_');
        if (Cursor.PeekNext() != '.' && _scanner.ReadChar('.'))
        {
            _scanner.ReadWhile(digit => char.IsAsciiDigit(digit) || digit == '_');
        }

        var digitAt = Cursor.PeekNext() is '+' or '-' ? 2 : 1;
        if (Cursor.Current is 'e' or 'E' && char.IsAsciiDigit(Cursor.PeekNext(digitAt)))
        {
            Cursor.Advance(digitAt);
            _scanner.ReadWhile(char.IsAsciiDigit);
        }
    }
}
